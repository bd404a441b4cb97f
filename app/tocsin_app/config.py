"""The server's settings, from TOCSIN_* environment variables."""

from ipaddress import IPv4Address, IPv6Address, ip_address
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, IPvAnyNetwork, ValidationError, field_validator, model_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from tocsin import InputError
from tocsin.errors import in_plain_words
from tocsin.reading.limits import FILE_BYTES, MEGABYTE

Mode = Literal["local", "accounts", "demo"]
_HostName = Annotated[str, Field(pattern=r"^([\w.-]+|\[[0-9a-fA-F:]+\])$")]
_LARGEST_MB = FILE_BYTES // MEGABYTE


class Config(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="TOCSIN_", env_ignore_empty=True, frozen=True)

    data_dir: Path | None = None
    mode: Mode = "accounts"
    allowed_hosts: Annotated[tuple[_HostName, ...], NoDecode] = ()
    url_prefix: str = Field("", pattern=r"^(/[\w-][\w.-]*)*$")
    public_url: str = ""
    trusted_proxies: Annotated[tuple[IPvAnyNetwork, ...], NoDecode] = ()
    user_header: str = Field("", pattern=r"^[A-Za-z0-9-]*$")
    upload_mb: int = Field(_LARGEST_MB, gt=0, le=_LARGEST_MB)
    uploads_total_mb: int = Field(8 * _LARGEST_MB, gt=0)

    @classmethod
    def load(cls) -> Self:
        try:
            return cls()
        except ValidationError as error:
            problems = []
            for each in error.errors():
                each["loc"] = tuple(f"TOCSIN_{name}".upper() for name in each["loc"][:1])
                problems.append(in_plain_words(each))
            raise InputError(*problems) from None

    def listening_on(self, host: str) -> Self:
        """Local on loopback, unless a mode was chosen or a proxy lets others in."""
        shared = self.allowed_hosts or self.trusted_proxies
        if "mode" in self.model_fields_set or shared or not is_loopback(host):
            return self
        return self.model_copy(update={"mode": "local"})

    def trusts(self, peer: str) -> bool:
        address = _address(peer)
        return address is not None and any(address in each for each in self.trusted_proxies)

    @field_validator("allowed_hosts", "trusted_proxies", mode="before")
    @classmethod
    def _split(cls, value: object) -> object:
        return value.lower().replace(",", " ").split() if isinstance(value, str) else value

    @field_validator("url_prefix", "public_url", mode="before")
    @classmethod
    def _without_last_slash(cls, value: str) -> str:
        return value.rstrip("/")

    @model_validator(mode="after")
    def _header_needs_proxy(self) -> Self:
        if self.user_header and not self.trusted_proxies:
            raise ValueError(
                "Anybody could send the header in TOCSIN_USER_HEADER. "
                "Set TOCSIN_TRUSTED_PROXIES to the proxy's address"
            )
        return self


def is_loopback(host: str) -> bool:
    address = _address(host)
    return host == "localhost" if address is None else address.is_loopback


def _address(text: str) -> IPv4Address | IPv6Address | None:
    try:
        address = ip_address(text.strip("[]"))
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address
