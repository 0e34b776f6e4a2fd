{# Building blocks of the QGIS styles. Sizes are millimetres on screen and paper. #}

{% macro options(values) %}
<Option type="Map">
  {% for name, value in values|items %}
  <Option name="{{ name }}" type="QString" value="{{ value }}"/>
  {% endfor %}
</Option>
{% endmacro %}

{% macro computed(expressions, element="data_defined_properties") %}
<{{ element }}><Option type="Map"><Option name="properties" type="Map">
  {% for property, expression in expressions|items %}
  <Option name="{{ property }}" type="Map">
    <Option name="active" type="bool" value="true"/>
    <Option name="expression" type="QString" value="{{ expression }}"/>
    <Option name="type" type="int" value="3"/>
  </Option>
  {% endfor %}
</Option><Option name="type" type="QString" value="collection"/></Option></{{ element }}>
{% endmacro %}

{# Symbols shrink as the map zooms out, so that a city does not clot. #}
{% macro by_scale(size) %}({{ size }}) * scale_linear(coalesce(@map_scale, 0), 8000, 60000, 1, 0.45){% endmacro %}

{% macro marker(name, shape, colour, size, outline="#ffffff", outline_width=0.25, angle=0) %}
<symbol name="{{ name }}" type="marker" alpha="1">
  <layer class="SimpleMarker" enabled="1">
    {{ options({"name": shape, "color": colour, "size": size, "angle": angle, "outline_color": outline, "outline_width": outline_width}) }}
    {{ computed({"size": by_scale(size)}) }}
  </layer>
</symbol>
{% endmacro %}

{# Each rule is a filter, a label and a symbol named by its place, and may have the widest scale to show it at. #}
{% macro rules(key, entries) %}
<rules key="{{ key }}">
  {% for entry in entries %}
  <rule key="{{ key }}{{ loop.index }}" filter="{{ entry[0] }}" label="{{ entry[1] }}" symbol="{{ loop.index0 }}"{% if entry|length > 2 %} scalemaxdenom="{{ entry[2] }}"{% endif %}/>
  {% endfor %}
</rules>
{% endmacro %}

{% macro line(name, colour, width, shows_sight) %}
<symbol name="{{ name }}" type="line" alpha="1">
  <layer class="SimpleLine" enabled="1">
    {{ options({"line_color": colour, "line_width": 0.9, "capstyle": "flat"}) }}
    {{ computed({"outlineWidth": by_scale(width), "outlineStyle": "if(sight = 'unknown', 'dash', 'solid')" if shows_sight else "'solid'"}) }}
  </layer>
</symbol>
{% endmacro %}

{% macro labels(field, widest_scale, placement, is_expression=0) %}
<labeling type="simple"><settings>
  <text-style fieldName="{{ field }}" isExpression="{{ is_expression }}" fontFamily="Arial" fontWeight="63" fontSize="8" fontSizeUnit="Point" textColor="34,34,34,255" textOpacity="1">
    <text-buffer bufferDraw="1" bufferSize="0.8" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="0.9"/>
  </text-style>
  <placement placement="{{ placement }}" dist="1.6" distUnits="MM" placementFlags="10" priority="{{ 8 if placement == 0 else 3 }}"/>
  <rendering drawLabels="1" scaleVisibility="1" scaleMin="0" scaleMax="{{ widest_scale }}" obstacle="1"/>
</settings></labeling>
{% endmacro %}

{# A map tip is HTML, so QGIS must escape each value as it fills it in. #}
{% macro tip(lines, more="") %}
<mapTip>{% for label, expression in lines %}{{ "<b>" ~ label ~ ":</b> [% replace(replace(coalesce(to_string(" ~ expression ~ "), '-'), '&', '&amp;'), '<', '&lt;') %]<br>" }}{% endfor %}{{ more }}</mapTip>
{% endmacro %}

{# The path profile of a feature with a from_id and a to_id, for its map tip. #}
{% set profile = "[% coalesce('<img src=\"data:image/svg+xml;base64,' || to_base64(attribute(get_feature('meshplan_sheet_links', 'ends', from_id || ':' || to_id), 'profile')) || '\">', '') %]" %}
