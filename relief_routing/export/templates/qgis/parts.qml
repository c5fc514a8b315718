{# The symbols and labels that the layers' styles are made of. Sizes are millimetres. #}
{% macro options(values) %}
<Option type="Map">
  {% for name, value in values.items() %}
  <Option type="QString" name="{{ name }}" value="{{ value }}"/>
  {% endfor %}
</Option>
{% endmacro %}

{% macro marker(name, shape, colour, size, outline="#ffffff", outline_width=0.3) %}
<symbol type="marker" name="{{ name }}" alpha="1">
  <layer class="SimpleMarker" enabled="1">
    {{ options({"name": shape, "color": colour, "size": size, "outline_color": outline, "outline_width": outline_width}) }}
  </layer>
</symbol>
{% endmacro %}

{% macro stroke(colour, width, dashes=()) %}
<layer class="SimpleLine" enabled="1">
  {{ options({
    "line_color": colour, "line_width": width, "capstyle": "flat", "joinstyle": "round",
    "use_custom_dash": 1 if dashes else 0, "customdash": dashes | join(";"),
  }) }}
</layer>
{% endmacro %}

{% macro labels(expression, size, placement, largest_scale=0, weight=50) %}
<labeling type="simple">
  <settings>
    <text-style fieldName="{{ expression }}" isExpression="1" fontSize="{{ size }}" fontWeight="{{ weight }}" textColor="34,34,34,255" textOpacity="1">
      <text-buffer bufferDraw="1" bufferSize="0.8" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="1"/>
    </text-style>
    <placement placement="{{ placement }}" placementFlags="10" dist="{{ size / 4 }}" distUnits="MM" priority="{{ size }}"/>
    <rendering drawLabels="1" mergeLines="1" scaleVisibility="{{ 1 if largest_scale else 0 }}" scaleMin="0" scaleMax="{{ largest_scale }}"/>
  </settings>
</labeling>
{% endmacro %}
