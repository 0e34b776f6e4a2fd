{% from "symbols.xml" import computed, labels, line, options %}
{% set width = "0.45 + 1.35 * sqrt(coalesce(load_mbps, 0) / " ~ layer.heaviest_mbps ~ ")" %}
<renderer-v2 type="RuleRenderer">
  <rules key="links">
    {% for class in layer.classes %}
    <rule key="class{{ loop.index }}" filter="{{ class.filter }}" label="{{ class.label }}" symbol="{{ loop.index0 }}"/>
    {% endfor %}
    {% if layer.sight_matters %}
    <rule key="survey" filter="sight = 'unknown'" label="Dashed: survey the line of sight" symbol="survey"/>
    {% endif %}
  </rules>
  <symbols>
    {% for class in layer.classes %}
    {{ line(loop.index0, class.colour, width, layer.sight_matters) }}
    {% endfor %}
    {# For the legend only: it switches itself off on any real link. #}
    <symbol name="survey" type="line" alpha="1">
      <layer class="SimpleLine" enabled="1">
        {{ options({"line_color": "#555555", "line_width": 0.6, "line_style": "dash", "capstyle": "flat"}) }}
        {{ computed({"enabled": "sight IS NULL"}) }}
      </layer>
    </symbol>
  </symbols>
</renderer-v2>
{{ labels("round(load_mbps, 1) || ' of ' || round(rate_mbps) || ' Mbps'", 3000, 2, 1) }}
