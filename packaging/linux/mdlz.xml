<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="image/x-mdlz">
    <comment>mdlz image</comment>
    <glob pattern="*.mdlz"/>
    <magic priority="50">
      <match type="string" offset="0" value="\x89MDLZ\r\n\x1a"/>
    </magic>
  </mime-type>
</mime-info>
