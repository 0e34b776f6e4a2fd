{% from "symbols.xml" import marker, rules, tip %}
<renderer-v2 type="RuleRenderer">
  {{ rules("sites", [["status <> 'excluded'", "Site"], ["status = 'excluded'", "Not to be used"]]) }}
  <symbols>
    {{ marker(0, "circle", "#ffffff", 1.5, "#555555", 0.2) }}
    {{ marker(1, "cross2", "#999999", 1.2, "#999999", 0.2) }}
  </symbols>
</renderer-v2>
{{ tip([["Site", "site_id"], ["From", "site_file"], ["Status", "status"], ["Height (m)", "height_m"]]) }}
