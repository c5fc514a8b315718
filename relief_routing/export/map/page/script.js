(function (map, features) {
"use strict";
{% for part in ("model", "controls", "painting", "roads", "room", "popups", "closures", "hazards", "lanes", "routes", "places", "labels", "panel", "search", "tiles", "print") %}
{% include "map/page/" ~ part ~ ".js" %}
{% endfor %}
})({{ map }}, {{ features | safe }});
