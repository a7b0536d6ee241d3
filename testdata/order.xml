<order>
  <item sku="a 1"/>
  <item sku="b2" size="huge"/>
</order>
