(function (map, features) {
"use strict";
{% for part in ("model", "painting", "roads", "labels", "popups", "closures", "routes", "places", "panel", "search", "tiles", "print", "main") %}
{% include "map/page/" ~ part ~ ".js" %}
{% endfor %}
})({{ map }}, {{ features | safe }});
