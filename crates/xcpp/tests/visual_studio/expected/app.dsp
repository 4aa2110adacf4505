# Microsoft Developer Studio Project File - Name="app" - Package Owner=<4>
# Microsoft Developer Studio Generated Build File, Format Version 6.00
# ** DO NOT EDIT **

# TARGTYPE "Win32 (x86) Console Application" 0x0103

CFG=app - Win32 Debug x64
!MESSAGE This is not a valid makefile. To build this project using NMAKE,
!MESSAGE use the Export Makefile command and run
!MESSAGE 
!MESSAGE NMAKE /f "app.mak".
!MESSAGE 
!MESSAGE You can specify a configuration when running NMAKE
!MESSAGE by defining the macro CFG on the command line. For example:
!MESSAGE 
!MESSAGE NMAKE /f "app.mak" CFG="app - Win32 Debug x64"
!MESSAGE 
!MESSAGE Possible choices for configuration are:
!MESSAGE 
!MESSAGE "app - Win32 Debug x64" (based on "Win32 (x86) Console Application")
!MESSAGE "app - Win32 Release x64" (based on "Win32 (x86) Console Application")
!MESSAGE "app - Win32 Debug" (based on "Win32 (x86) Console Application")
!MESSAGE 

# Begin Project
# PROP AllowPerConfigDependencies 0
# PROP Scc_ProjName ""
# PROP Scc_LocalPath ""
CPP=cl.exe
MTL=midl.exe
RSC=rc.exe

!IF  "$(CFG)" == "app - Win32 Debug x64"

# PROP Use_MFC 0
# PROP Use_Debug_Libraries 1
# PROP Output_Dir "..\export\x64\Debug"
# PROP Intermediate_Dir "x64\Debug\app"
# PROP Target_Dir ""
# ADD CPP /I "..\..\app" /I "..\..\app\src" /nologo /W3 /GX /I "..\.." /Od /MDd /D "_DEBUG" /Yu"pch.h" /c
# ADD RSC /I "..\..\app" /I "..\..\app\src" /l 0xc09 /d "RC"
BSC32=bscmake.exe
# ADD BSC32 /nologo
LINK32=link.exe
# ADD LINK32 ..\export\x64\Debug\util.lib ws2_32.lib /nologo /debug /subsystem:console /out:"..\export\x64\Debug\app.exe"

!ELSEIF  "$(CFG)" == "app - Win32 Release x64"

# PROP Use_MFC 0
# PROP Use_Debug_Libraries 0
# PROP Output_Dir "..\export\x64\Release"
# PROP Intermediate_Dir "x64\Release\app"
# PROP Target_Dir ""
# ADD CPP /I "..\..\app" /I "..\..\app\src" /nologo /W3 /GX /I "..\.." /O2 /MD /D "NDEBUG" /Yu"pch.h" /c
# ADD RSC /I "..\..\app" /I "..\..\app\src" /l 0xc09 /d "RC"
BSC32=bscmake.exe
# ADD BSC32 /nologo
LINK32=link.exe
# ADD LINK32 ..\export\x64\Release\util.lib ws2_32.lib /nologo /debug /subsystem:console /out:"..\export\x64\Release\app.exe"
# Begin Special Build Tool
SOURCE="$(InputPath)"
PostBuild_Desc=Stamp
PostBuild_Cmds=echo 100% > ..\export\x64\Release\stamp
# End Special Build Tool

!ELSEIF  "$(CFG)" == "app - Win32 Debug"

# PROP Use_MFC 0
# PROP Use_Debug_Libraries 1
# PROP Output_Dir "..\export\Win32\Debug"
# PROP Intermediate_Dir "Win32\Debug\app"
# PROP Target_Dir ""
# ADD CPP /I "..\..\app" /I "..\..\app\src" /nologo /W3 /GX /I "..\.." /Od /MDd /D "_DEBUG" /Yu"pch.h" /c
# ADD RSC /I "..\..\app" /I "..\..\app\src" /l 0xc09 /d "RC"
BSC32=bscmake.exe
# ADD BSC32 /nologo
LINK32=link.exe
# ADD LINK32 ..\export\Win32\Debug\util.lib ws2_32.lib /nologo /debug /subsystem:console /out:"..\export\Win32\Debug\app.exe"

!ENDIF 

# Begin Target

# Name "app - Win32 Debug x64"
# Name "app - Win32 Release x64"
# Name "app - Win32 Debug"
# Begin Group "Source"

# PROP Default_Filter ""
# Begin Group "Other"

# PROP Default_Filter ""
# Begin Source File

SOURCE=..\..\app\src\pch.h
# End Source File
# Begin Source File

SOURCE=..\..\app\src\app.rc
# End Source File
# End Group
# Begin Source File

SOURCE=..\..\app\src\pch.cpp

!IF  "$(CFG)" == "app - Win32 Debug x64"

# ADD CPP /Yc"pch.h"
# SUBTRACT CPP /Yu"pch.h"

!ELSEIF  "$(CFG)" == "app - Win32 Release x64"

# ADD CPP /Yc"pch.h"
# SUBTRACT CPP /Yu"pch.h"

!ELSEIF  "$(CFG)" == "app - Win32 Debug"

# ADD CPP /Yc"pch.h"
# SUBTRACT CPP /Yu"pch.h"

!ENDIF 

# End Source File
# Begin Source File

SOURCE=..\..\app\src\main.cpp

!IF  "$(CFG)" == "app - Win32 Debug x64"

# ADD CPP /D "MAIN"

!ELSEIF  "$(CFG)" == "app - Win32 Release x64"


!ELSEIF  "$(CFG)" == "app - Win32 Debug"

# ADD CPP /D "MAIN"

!ENDIF 

# End Source File
# Begin Source File

SOURCE=..\..\app\src\fast.cpp

!IF  "$(CFG)" == "app - Win32 Debug x64"

# ADD CPP /O1
# SUBTRACT CPP /Od /D "_DEBUG"

!ELSEIF  "$(CFG)" == "app - Win32 Release x64"

# ADD CPP /O1
# SUBTRACT CPP /O2

!ELSEIF  "$(CFG)" == "app - Win32 Debug"

# ADD CPP /O1
# SUBTRACT CPP /Od /D "_DEBUG"

!ENDIF 

# End Source File
# Begin Source File

SOURCE=..\..\app\src\old.cpp

!IF  "$(CFG)" == "app - Win32 Debug x64"

# PROP Exclude_From_Build 1

!ELSEIF  "$(CFG)" == "app - Win32 Release x64"

# PROP Exclude_From_Build 1

!ELSEIF  "$(CFG)" == "app - Win32 Debug"

# PROP Exclude_From_Build 1

!ENDIF 

# End Source File
# Begin Source File

SOURCE=..\..\app\src\plain.c

!IF  "$(CFG)" == "app - Win32 Debug x64"

# SUBTRACT CPP /Yu"pch.h"

!ELSEIF  "$(CFG)" == "app - Win32 Release x64"

# SUBTRACT CPP /Yu"pch.h"

!ELSEIF  "$(CFG)" == "app - Win32 Debug"

# SUBTRACT CPP /Yu"pch.h"

!ENDIF 

# End Source File
# End Group
# End Target
# End Project
