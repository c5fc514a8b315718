{% extends "templates/qgis/closures.qml" %}
{% import "templates/qgis/parts.qml" as parts %}
{% block symbol %}
<symbol type="fill" name="{{ name }}" alpha="0.5">
  <layer class="SimpleFill" enabled="1">
    {{ parts.options({"style": "b_diagonal", "color": colour, "outline_color": colour, "outline_width": 0.25}) }}
  </layer>
</symbol>
{% endblock %}
