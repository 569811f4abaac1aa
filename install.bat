@echo off
rem Installs or upgrades the xlrisk add-in for this user. No administrator rights are needed.
setlocal
set "BOOTSTRAP=%~dp0xlrisk\addin\bootstrap.py"
set "PY=py -3"
call :try
if not "%RESULT%"=="9" goto done
set "PY=python"
call :try
if not "%RESULT%"=="9" goto done
for %%V in (3.14 3.13 3.12 3.11) do call :tryversion %%V
if not "%RESULT%"=="9" goto done
echo xlrisk needs 64-bit Python, version 3.11 to 3.14, and not the Microsoft Store's.
echo 1. Open https://www.python.org/downloads/windows/
echo 2. Under Python 3.13, download and run the "Windows installer (64-bit)".
echo 3. Untick "Use admin privileges", and choose "Install Now".
echo 4. Double-click install.bat again.
:done
if not "%~1"=="/quiet" pause
exit /b %RESULT%

:tryversion
if not "%RESULT%"=="9" goto :eof
set "PY=py -%1"
:try
set RESULT=9
%PY% -I -c "pass" >nul 2>&1
if errorlevel 1 goto :eof
%PY% -I "%BOOTSTRAP%"
set RESULT=%errorlevel%
goto :eof
