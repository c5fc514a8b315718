"""How a study's messages name an option: as its key in the study file."""

from relief_routing.messages import OptionRef, Wording
from relief_routing.options.declared import OPTIONS


def key_wording(option: OptionRef) -> str:
    """Name an option as a line of TOML."""
    if option.value is None:
        return f"`{option.name}`"
    value = f'"{option.value}"' if isinstance(option.value, str) else str(option.value).lower()
    return f"`{option.name} = {value}`"


def study_wording(callers: Wording) -> Wording:
    """Options such as ``out`` are no keys, so those are named as the study's caller names them."""
    return lambda option: key_wording(option) if option.name in OPTIONS else callers(option)
