"""The tags with which mappers mark a road that a disaster has damaged or blocked.

No one scheme was ever agreed, so this reads those of several activations: ``impassable``,
``status`` and ``barrier=debris`` (Haiti, Japan), ``practicability`` (the Humanitarian Data Model),
``typhoon:damage`` and its like (the Philippines), ``damage`` (Nepal), ``damage:<event>`` (Mayotte),
and the prefix ``destroyed:`` (Türkiye).
"""

import re

from relief_routing.ingest.roads.profile.hazards import Kind
from relief_routing.ingest.roads.profile.tag_values import NO, YES, Tags

_GONE = ("destroyed", "collapsed", "demolished", "razed", "removed")
FORMER_ROAD_KEYS = ("destroyed:highway", "collapsed:highway")
"""Where a mapper moves the class of a road that a disaster took away."""

# Any value but "no" counts for these.
_FLAG_KEYS = {
    **dict.fromkeys(["impassable", "collapsed", "destroyed", "blocked"], Kind.IMPASSABLE),
    **dict.fromkeys(["flooded", "landslide", *FORMER_ROAD_KEYS], Kind.IMPASSABLE),
    **dict.fromkeys(["damaged:highway", "damaged:bridge"], Kind.DAMAGE),
}
_FORMER_BRIDGE_KEYS = tuple(f"{prefix}:bridge" for prefix in _GONE)
STATE_KEYS = ("status", "operational_status", "condition")
_ROAD_STATE_KEYS = (*STATE_KEYS, "practicability", "bridge", "tunnel")
_OBSTACLE_KEYS = ("barrier", "obstacle", "natural")
_GRADE_KEYS = (
    *("damage", "damaged"),
    *(f"{event}:damage" for event in ("earthquake", "tsunami", "typhoon", "hurricane", "flood")),
)
DAMAGE_KEYS = (*_FLAG_KEYS, *_FORMER_BRIDGE_KEYS, *_ROAD_STATE_KEYS, *_OBSTACLE_KEYS, *_GRADE_KEYS)

_BLOCKAGE = "debris|rubble|landslide|mudslide|mudflow|rockfall|rockslide|fallen|washout|collapse"
_BLOCKED = re.compile(f"{_BLOCKAGE}|^damage$")
_CLOSED = re.compile(
    f"{_BLOCKAGE}|destroy|impassable|(un|not.)passable|washed|broken|^(blocked|closed|flooded)$"
    "|^(non.?motori|motorbike|motorcycle)"
)
_GRAVE = re.compile("^(complete|total|severe|extensive|major|significant|heavy)")
_DAMAGED = re.compile("^(damaged|partial|moderate|possibl)")


def is_grade_key(key: str) -> bool:
    """Whether a key grades damage, perhaps under the name of one disaster."""
    return key in _GRADE_KEYS or key.startswith("damage:") or key.endswith(":damage")


def damage_of(tags: Tags) -> Kind | None:
    """Whether a way or a node is marked as impassable, as damaged, or as neither."""
    found = (_marked(key, value.strip().lower(), tags) for key, value in tags.items())
    return min(filter(None, found), default=None)


def _marked(key: str, value: str, tags: Tags) -> Kind | None:
    if value in NO:
        return Kind.IMPASSABLE if key == "practicability" else None
    if key in _FORMER_BRIDGE_KEYS:
        has_new_crossing = tags.get("ford", "no") not in NO
        return Kind.DAMAGE if has_new_crossing else Kind.IMPASSABLE
    if key in _OBSTACLE_KEYS:
        return Kind.IMPASSABLE if _BLOCKED.search(value) else None
    is_grade = is_grade_key(key)
    if not (is_grade or key in _ROAD_STATE_KEYS):
        return _FLAG_KEYS.get(key)
    if _CLOSED.search(value) or (is_grade and _GRAVE.match(value)):
        return Kind.IMPASSABLE
    # Under damage:<something>, "yes" may only say that the damage was assessed.
    says_yes = is_grade and value in YES and not key.startswith("damage:")
    return Kind.DAMAGE if says_yes or _DAMAGED.match(value) else None
