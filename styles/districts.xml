{% from "symbols.xml" import computed, labels, options, tip %}
<renderer-v2 type="RuleRenderer">
  <rules key="districts">
    {% for class in classes %}
    <rule key="class{{ loop.index }}" filter="{{ class.filter }}" label="{{ class.label }}" symbol="{{ loop.index0 }}"/>
    {% endfor %}
  </rules>
  <symbols>
    {% for class in classes %}
    <symbol name="{{ loop.index0 }}" type="fill" alpha="0.5">
      {# Close up, a fill would be taken for the signal's colours, so only a band along the border is left. #}
      <layer class="SimpleFill" enabled="1">
        {{ options({"color": class.colour, "outline_style": "no"}) }}
        {{ computed({"enabled": "coalesce(@map_scale, 20000) >= 20000"}) }}
      </layer>
      <layer class="SimpleLine" enabled="1">{{ options({"line_color": class.colour, "line_width": 3, "draw_inside_polygon": 1}) }}</layer>
      <layer class="SimpleLine" enabled="1">{{ options({"line_color": "#000000", "line_width": 0.4}) }}</layer>
    </symbol>
    {% endfor %}
  </symbols>
</renderer-v2>
{{ tip([["District", "district_id"], ["Served (%)", "served_percent"], ["Routers", "routers"], ["Households served", "served_households"]]) }}
{{ labels("district_id || coalesce(': ' || served_percent || '%', '')", 300000, 1, 1) }}
