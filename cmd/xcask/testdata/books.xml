<?xml version="1.0"?>
<!-- stock -->
<shop xmlns:m="urn:media">
  <book id="b1"><title>Salt &amp; "Pepper"</title><price>8</price></book>
  <book id="b2"><title>猫</title><price>12.5</price><m:clip>intro</m:clip></book>
</shop>
