{# A form that QGIS and QField both show. `questions` gives each field to fill in its widget; the rest are only read. #}
{% macro form(columns, questions) %}
<fieldConfiguration>
  {% for name in ["fid", "place", "as_written"] %}
  <field name="{{ name }}"><editWidget type="Hidden"><config><Option/></config></editWidget></field>
  {% endfor %}
  {% for name, widget in questions|items %}
  <field name="{{ name }}"><editWidget type="{{ widget }}"><config><Option type="Map">
    {% if widget == "ValueMap" %}
    <Option name="map" type="List">
      {% for label, value in [["Not known", "{2839923C-8B7D-419E-B84B-CA2FE9B80EC7}"], ["Yes", "yes"], ["No", "no"]] %}
      <Option type="Map"><Option name="{{ label }}" type="QString" value="{{ value }}"/></Option>
      {% endfor %}
    </Option>
    {% else %}
    <Option name="IsMultiline" type="bool" value="{{ 'true' if name == 'note' else 'false' }}"/>
    {% endif %}
  </Option></config></editWidget></field>
  {% endfor %}
</fieldConfiguration>
<editable>
  {% for column in columns %}
  <field name="{{ column.name }}" editable="{{ 1 if column.name in questions else 0 }}"/>
  {% endfor %}
</editable>
{% endmacro %}
