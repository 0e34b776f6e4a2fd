{% from "symbols.xml" import marker %}
<renderer-v2 type="categorizedSymbol" attr="coalesce(reason, '')">
  <categories>
    <category value="" label="Served" symbol="0" render="true"/>
    {% for reason in layer.reasons %}
    <category value="{{ reason.code }}" label="Unserved: {{ reason.label|lower }}" symbol="{{ loop.index }}" render="true"/>
    {% endfor %}
  </categories>
  <symbols>
    {{ marker(0, "circle", "#7f8c99", 1.0, "#7f8c99", 0) }}
    {% for reason in layer.reasons %}
    {% set is_stroke = reason.shape is startingwith("cross") %}
    {{ marker(loop.index, reason.shape, reason.colour, 1.6 if is_stroke else 2.1, reason.colour if is_stroke else "#333333", 0.35 if is_stroke else 0.1) }}
    {% endfor %}
  </symbols>
</renderer-v2>
