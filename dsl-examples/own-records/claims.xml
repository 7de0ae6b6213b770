<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE claims SYSTEM "claims.dtd">
<claims>
  <current>
    <claim id="c1" owner="user-1" status="draft">Train ticket</claim>
    <claim id="c2" owner="user-1" status="submitted">Hotel</claim>
    <claim id="c3" owner="user-2" status="submitted">Printer paper</claim>
    <claim id="c4" owner="user-2" status="approved">Stamps</claim>
  </current>
  <archive/>
</claims>
