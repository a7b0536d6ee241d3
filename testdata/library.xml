<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE library [
  <!ELEMENT library (book*)>
  <!ATTLIST library xmlns CDATA #FIXED "urn:example:library">
  <!ELEMENT book (title, note?)>
  <!ATTLIST book id ID #REQUIRED lang NMTOKEN "en">
  <!ELEMENT title (#PCDATA)>
  <!ELEMENT note (#PCDATA)>
  <!ENTITY alps "the Alps">
]>
<library>
  <book id="b1"><title>Flowers of &alps;</title></book>
  <!-- on loan -->
  <book id="b2" lang="fr">
    <title>Roches &amp; névés</title>
    <note><![CDATA[Shelf <B>]]></note>
  </book>
</library>
