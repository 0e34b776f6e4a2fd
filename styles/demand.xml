{% from "symbols.xml" import marker, tip %}
{{ tip([["Demand point", "demand_id"], ["Demand (Mbps)", "demand_mbps"], ["Served by", "router_id"], ["Why unserved", "reason"]]) }}
<renderer-v2 type="RuleRenderer">
  <rules key="demand">
    <rule key="served" filter="coalesce(reason, '') = ''" label="Served" symbol="0" scalemaxdenom="40000"/>
    {% for reason in layer.reasons %}
    <rule key="{{ reason.code }}" filter="reason = '{{ reason.code }}'" label="Unserved: {{ reason.label|lower }}" symbol="{{ loop.index }}"/>
    {% endfor %}
  </rules>
  <symbols>
    {{ marker(0, "circle", "#7f8c99", 1.0, "#7f8c99", 0) }}
    {% for reason in layer.reasons %}
    {% set is_stroke = reason.shape is startingwith("cross") %}
    {{ marker(loop.index, reason.shape, reason.colour, 1.6 if is_stroke else 2.1, reason.colour if is_stroke else "#333333", 0.35 if is_stroke else 0.1) }}
    {% endfor %}
  </symbols>
</renderer-v2>
