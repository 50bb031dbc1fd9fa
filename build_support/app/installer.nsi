; The Windows installer, for one user, with no administrator. packing.py defines APP, ICON, OUTPUT,
; VERSION and COMPRESSOR. Settings are in another folder, which neither half of this touches.

; A 64-bit installer where NSIS can make one, as Debian's can. It needs no 32-bit Wine.
!if /FileExists "${NSISDIR}/Stubs/zlib-amd64-unicode"
  Target amd64-unicode
!else
  Unicode true
!endif
SetCompressor ${COMPRESSOR}
!if "${COMPRESSOR}" != "zlib"
  SetCompressorDictSize 64
!endif

!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\livecvd"
!define RUN_KEY "Software\Microsoft\Windows\CurrentVersion\App Paths\livecvd.exe"

Name livecvd
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\livecvd"
RequestExecutionLevel user
ManifestDPIAware true
BrandingText "livecvd ${VERSION}"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_WELCOMEPAGE_TEXT "livecvd recolors the screen, a camera or a file, so that colors you \
  confuse come apart.$\n$\nThis installs it for you alone, and adds it to the Start menu. Any \
  settings that you have are kept.$\n$\nIt is free software under the GNU GPL, version 3, with no \
  warranty. Its folder $\"licenses$\" has the terms."
!define MUI_FINISHPAGE_RUN "$INSTDIR\livecvdw.exe"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "This removes livecvd. Your settings are kept."
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; Windows lets no one write to a program that is running.
!macro WaitUntilClosed PROGRAM
  ${DoWhile} ${FileExists} "$INSTDIR\${PROGRAM}"
    ClearErrors
    FileOpen $0 "$INSTDIR\${PROGRAM}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "livecvd is running. Close its window, and quit \
      the overlay from its icon beside the clock." /SD IDCANCEL IDRETRY +2
    Abort "livecvd is running, so nothing was changed."
  ${Loop}
!macroend

; By name, since /D= may have chosen a folder that holds other things.
!macro RemoveFiles
  ${If} ${FileExists} "$INSTDIR\livecvdw.exe"
    RMDir /r "$INSTDIR\_internal"
    RMDir /r "$INSTDIR\licenses"
    Delete "$INSTDIR\livecvd.exe"
    Delete "$INSTDIR\livecvdw.exe"
  ${EndIf}
!macroend

Function .onInit
  ${IfNot} ${AtLeastWin10}
    MessageBox MB_ICONSTOP "livecvd needs Windows 10 or later." /SD IDOK
    Abort
  ${EndIf}
FunctionEnd

Section
  !insertmacro WaitUntilClosed livecvd.exe
  !insertmacro WaitUntilClosed livecvdw.exe
  !insertmacro RemoveFiles ; an earlier version's
  SetOutPath "$INSTDIR"
  File /r "${APP}\*"
  WriteUninstaller "$INSTDIR\uninstall.exe"

  WriteRegStr HKCU "${RUN_KEY}" "" "$INSTDIR\livecvd.exe"
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayName livecvd
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayIcon "$INSTDIR\livecvdw.exe"
  WriteRegStr HKCU "${UNINSTALL_KEY}" InstallLocation "$INSTDIR"
  WriteRegStr HKCU "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${UNINSTALL_KEY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoModify 1
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoRepair 1
  SectionGetSize 0 $0
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" EstimatedSize $0

  ; NSIS's own shortcuts cannot carry the AppUserModelID.
  StrCpy $0 "not started"
  ExecWait '"$INSTDIR\livecvdw.exe" launcher' $0
  ${If} $0 != 0
    MessageBox MB_ICONEXCLAMATION "livecvd could not be added to the Start menu. To learn why, run \
      $\"$INSTDIR\livecvd.exe$\" launcher in a terminal." /SD IDOK
    SetErrorLevel 1
  ${EndIf}
SectionEnd

Section Uninstall
  !insertmacro WaitUntilClosed livecvd.exe
  !insertmacro WaitUntilClosed livecvdw.exe
  ExecWait '"$INSTDIR\livecvdw.exe" launcher --at-login --remove'
  ExecWait '"$INSTDIR\livecvdw.exe" launcher --remove'
  !insertmacro RemoveFiles
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  DeleteRegKey HKCU "${RUN_KEY}"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
SectionEnd
