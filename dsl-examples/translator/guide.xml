<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE guide SYSTEM "guide.dtd">
<guide xml:lang="en">
  <title>Setting up the <name translate="no">Sample Kettle</name></title>
  <step id="fill">Fill it to the <name>upper mark</name>. <image src="mark.png" alt="The upper mark"/></step>
  <step id="start">Type <command>boil --now</command> and wait.</step>
  <step id="label" translate="no">MODEL 1, 230 V <image src="label.png" alt="230 V"/></step>
</guide>
