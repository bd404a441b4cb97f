"""The frame around the pages, the pieces that they share, and the callbacks that wire them."""
