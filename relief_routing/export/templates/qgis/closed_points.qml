{% extends "templates/qgis/closures.qml" %}
{% import "templates/qgis/parts.qml" as parts %}
{% block symbol %}
{{ parts.marker(name, "octagon", colour, 4) }}
{% endblock %}
