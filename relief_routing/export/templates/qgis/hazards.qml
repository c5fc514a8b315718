{% extends "templates/qgis/layer.qml" %}
{% import "templates/qgis/parts.qml" as parts %}
{% block renderer %}
<renderer-v2 type="singleSymbol">
  <symbols>
    {{ parts.marker("0", "diamond", "#ff8a1f", 3.5, "#14202b") }}
  </symbols>
</renderer-v2>
{% endblock %}
