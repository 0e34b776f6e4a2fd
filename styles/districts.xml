{% from "symbols.xml" import labels, options, tip %}
<renderer-v2 type="RuleRenderer">
  <rules key="districts">
    {% for class in classes %}
    <rule key="class{{ loop.index }}" filter="{{ class.filter }}" label="{{ class.label }}" symbol="{{ loop.index0 }}"/>
    {% endfor %}
  </rules>
  <symbols>
    {% for class in classes %}
    <symbol name="{{ loop.index0 }}" type="fill" alpha="0.3">
      <layer class="SimpleFill" enabled="1">{{ options({"color": class.colour, "outline_color": "#000000", "outline_width": 0.5}) }}</layer>
    </symbol>
    {% endfor %}
  </symbols>
</renderer-v2>
{{ tip([["District", "district_id"], ["Served (%)", "served_percent"], ["Routers", "routers"], ["Households served", "served_households"]]) }}
{{ labels("district_id || coalesce(': ' || served_percent || '%', '')", 300000, 1, 1) }}
