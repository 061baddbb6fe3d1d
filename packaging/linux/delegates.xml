<?xml version="1.0" encoding="UTF-8"?>
<delegatemap>
  <delegate decode="mdlz" command="mdlz decompress --quiet --force --to tiff -o '%o' '%i'"/>
  <delegate decode="tiff" encode="mdlz" mode="encode" command="mdlz compress --quiet --force --pixels -o '%o' '%i'"/>
</delegatemap>
