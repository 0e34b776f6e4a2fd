{% from "symbols.xml" import line, rules, tip %}
{% from "form.xml" import form %}
<renderer-v2 type="RuleRenderer">
  {{ rules("links", [["seen_clear = 'no'", "Rejected"], ["seen_clear = 'yes'", "Seen clear"], ["seen_clear IS NULL" ~ ("" if layer.is_protected else " AND \"use\" = 'in use'"), "Not surveyed", 3000]]) }}
  <symbols>
    {{ line(0, "213,94,0,130", 3, false) }}
    {{ line(1, "0,158,115,90", 3, false) }}
    {{ line(2, "154,165,177,50", 3, false) }}
  </symbols>
</renderer-v2>
{{ tip([["Link", "from_id || ' to ' || to_id"], ["Seen clear", "seen_clear"], ["Note", "note"]]) }}
{{ form(layer.columns, {"seen_clear": "ValueMap", "note": "TextEdit"}) }}
