{% extends "templates/qgis/closures.qml" %}
{% import "templates/qgis/parts.qml" as parts %}
{% block symbol %}
<symbol type="line" name="{{ name }}" alpha="1">{{ parts.stroke(colour, 1.4, (0.8, 0.6)) }}</symbol>
{% endblock %}
