<order>
  <customer>表 Salt & Stone</customer>
</order>
