{% from "symbols.xml" import computed, labels, line, options, profile, tip %}
{% set width = "0.45 + 1.35 * sqrt(coalesce(load_mbps, 0) / " ~ layer.heaviest_mbps ~ ")" %}
<renderer-v2 type="RuleRenderer">
  <rules key="links">
    {% for class in classes %}
    <rule key="class{{ loop.index }}" filter="{{ class.filter }}" label="{{ class.label }}" symbol="{{ loop.index0 }}"/>
    {% endfor %}
    {% if layer.sight_matters %}
    <rule key="survey" filter="sight = 'unknown'" label="Dashed: survey the line of sight" symbol="survey"/>
    {% endif %}
  </rules>
  <symbols>
    {% for class in classes %}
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
{{ tip([["Link", "from_id || ' to ' || to_id"], ["Kind", "kind"], ["Length (m)", "length_m"], ["Rate (Mbps)", "rate_mbps"], ["Load (Mbps)", "load_mbps"], ["Channel", "channel"], ["Full (%)", "round(100 * utilisation)"], ["Sight", "sight"]], profile) }}
{{ labels("round(load_mbps, 1) || ' of ' || round(rate_mbps) || ' Mbps'", 3000, 2, 1) }}
