<?xml version="1.0" encoding="UTF-8"?>
<Invoice xmlns="urn:example:invoice" currency="EUR">
  <IssueDate>banana</IssueDate>
  <Line number="1">
    <Item>Green tea</Item>
    <Amount>4.50</Amount>
  </Line>
</Invoice>
