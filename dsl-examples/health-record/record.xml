<?xml version="1.0" encoding="UTF-8"?>
<record xmlns="urn:example:record" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <patient>
    <number>P-000417</number>
    <born>1984-03-09</born>
  </patient>
  <section code="vitals">
    <title>Vital signs</title>
    <observation of="pulse" on="2024-05-02" status="final">
      <value xsi:type="Quantity" amount="72" unit="/min"/>
    </observation>
  </section>
  <section code="psychiatry">
    <title>Mental health</title>
    <observation of="mood" on="2024-04-18">
      <value xsi:type="Finding" term="low"/>
    </observation>
  </section>
</record>
