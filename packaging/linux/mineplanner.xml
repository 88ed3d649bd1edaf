<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-mineplan">
    <comment>Mine plan</comment>
    <sub-class-of type="application/json"/>
    <icon name="mineplanner"/>
    <glob pattern="*.mineplan"/>
  </mime-type>
</mime-info>
