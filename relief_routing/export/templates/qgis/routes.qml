{% extends "templates/qgis/layer.qml" %}
{% import "templates/qgis/parts.qml" as parts %}
{% block renderer %}
<renderer-v2 type="categorizedSymbol" attr="vehicle">
  <categories>
  {% for vehicle in vehicles %}
    <category value="{{ vehicle.name }}" label="{{ vehicle.name }}" symbol="{{ loop.index }}" render="true"/>
  {% endfor %}
  </categories>
  <symbols>
  {% for vehicle in vehicles %}
    <symbol type="line" name="{{ loop.index }}" alpha="1">
      {{ parts.stroke(vehicle.style.colour, 0.8, vehicle.style.dashes) }}
      <layer class="MarkerLine" enabled="1">
        {{ parts.options({"placement": "interval", "interval": 25, "offset_along_line": 12, "rotate": 1}) }}
        {{ parts.marker("@%d@1" % loop.index, "filled_arrowhead", vehicle.style.colour, 3, vehicle.style.colour) }}
      </layer>
    </symbol>
  {% endfor %}
  </symbols>
</renderer-v2>
{% endblock %}
