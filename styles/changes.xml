{% from "symbols.xml" import marker, rules, tip %}
<renderer-v2 type="RuleRenderer">
  {{ rules("changes", [["change = 'added'", "Added"], ["change = 'removed'", "Removed"], ["change = 'moved'", "Moved by hand"], ["change LIKE 'new%'", "To be set or aimed anew"]]) }}
  <symbols>
    {{ marker(0, "circle", "0,158,115,50", 7, "#009e73", 0.7) }}
    {{ marker(1, "cross_fill", "#d55e00", 4.5, angle=45) }}
    {{ marker(2, "square", "204,121,167,50", 6.5, "#cc79a7", 0.7) }}
    {{ marker(3, "hexagon", "230,159,0,50", 7, "#e69f00", 0.7) }}
  </symbols>
</renderer-v2>
{{ tip([["Router", "router_id"], ["Site", "site_id"], ["Change", "replace(change, '_', ' ')"], ["Detail", "detail"]]) }}
