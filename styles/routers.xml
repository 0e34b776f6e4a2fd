{% from "symbols.xml" import marker, labels, tip %}
{% if classes %}
<renderer-v2 type="RuleRenderer">
  <rules key="routers">
    {% for class in classes %}
    <rule key="class{{ loop.index }}" filter="{{ class.filter }}" label="{{ class.label }}" symbol="{{ loop.index0 }}"/>
    {% endfor %}
  </rules>
  <symbols>
    {% for class in classes %}
    {{ marker(loop.index0, "circle", class.colour, 3.2) }}
    {% endfor %}
  </symbols>
</renderer-v2>
{% else %}
<renderer-v2 type="categorizedSymbol" attr="role">
  <categories>
    <category value="gateway" label="Gateway" symbol="0" render="true"/>
    <category value="coverage" label="Router serving clients" symbol="1" render="true"/>
    <category value="relay" label="Relay" symbol="2" render="true"/>
    <category value="" label="Added by hand" symbol="3" render="true"/>
  </categories>
  <symbols>
    {{ marker(0, "square", "#000000", 3.6) }}
    {{ marker(1, "circle", "#0072b2", 2.9) }}
    {{ marker(2, "diamond", "#e69f00", 3.2, "#333333") }}
    {{ marker(3, "circle", "#ffffff", 2.9, "#333333") }}
  </symbols>
</renderer-v2>
{% endif %}
{{ tip([["Router", "router_id"], ["Site", "site_id"], ["Parent", "parent_id"], ["Clients", "clients"], ["Load (Mbps)", "load_mbps"], ["Height (m)", "height_m"], ["Phase", "phase"]]) }}
{{ labels("router_id", 14000, 0) }}
