<?xml version='1.0'  encoding='utf-8' ?>
<!-- Keep this layout. -->
<project xmlns = "http://maven.apache.org/POM/4.0.0"
         xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'
         xsi:schemaLocation='old.xsd' >
	<parent>
		<version>3</version>
	</parent>
	<name>Stone &#38; Flower</name>
	<version>1.4.2</version>
	<description><![CDATA[<rocks>]]></description >
	<dependencies>
		<dependency><artifactId>stones</artifactId><version>4.12</version><optional /></dependency>
		<dependency>
			<version >4.12</version> <!-- for the tests -->
			<artifactId>junit</artifactId>
		</dependency>
	</dependencies>
</project>
