@echo off
rem Makes the mineplanner beside this script this user's program for .mineplan files.
setlocal
set "PROGRAM=%~dp0mineplanner-gui.exe"
set "CLASSES=HKCU\Software\Classes"
reg add "%CLASSES%\.mineplan" /ve /d "mineplanner.project" /f || exit /b
reg add "%CLASSES%\mineplanner.project" /ve /d "Mine plan" /f || exit /b
reg add "%CLASSES%\mineplanner.project\DefaultIcon" /ve /d "%PROGRAM%,0" /f || exit /b
reg add "%CLASSES%\mineplanner.project\shell\open\command" /ve /d "\"%PROGRAM%\" \"%%1\"" /f
