<?xml version="1.0" encoding="UTF-8"?>
<effect>
  <name>Duotone</name>
  <description>Reprints whatever lies behind the object in two inks.</description>
  <dx8>yes</dx8>
  <BackgroundTexture>1</BackgroundTexture>
  <parameter>
    <name>Shadow ink</name>
    <variable>shadow</variable>
    <type>int_float4</type>
    <property>color</property>
    <!-- Red is the low byte: this is (0, 16, 84). -->
    <value>5509120</value>
  </parameter>
  <parameter>
    <name>Highlight ink</name>
    <variable>highlight</variable>
    <type>int_float4</type>
    <property>color</property>
    <!-- (130, 255, 226) -->
    <value>14876546</value>
  </parameter>
  <parameter>
    <name>Strength</name>
    <variable>strength</variable>
    <type>float</type>
    <property>slider</property>
    <value>1.0</value>
    <min>0.0</min>
    <max>1.0</max>
    <delta>0.01</delta>
  </parameter>
</effect>
