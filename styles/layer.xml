{# A layer's style, as it stands both in a .qml file and in a project. #}
{% include "unseen.xml" if layer.name is startingwith("sheet") else layer.name ~ ".xml" %}
<aliases>
  {% for column in layer.columns %}
  <alias index="{{ loop.index0 }}" field="{{ column.name }}" name="{{ column.alias }}"/>
  {% endfor %}
</aliases>
<previewExpression>{{ "concat(from_id, ' to ', to_id)" if layer.name == "survey_links" else "concat(router_id || ' at ', site_id)" if layer.name == "survey_poles" else '"' ~ layer.columns[0].name ~ '"' }}</previewExpression>
