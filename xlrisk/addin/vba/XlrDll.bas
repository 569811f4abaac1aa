' xlwings' DLL, which starts Python and hands back its COM server. The paths are fixed when the add-in is built.
Option Explicit
Option Private Module

#If Win64 Then
Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings64-@XLWINGS@.dll" (ByRef result As Variant, ByVal commandLine As String, ByVal mode As Long) As Long
Private Const DLL_NAME As String = "xlwings64-@XLWINGS@.dll"
#Else
Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings32-@XLWINGS@.dll" (ByRef result As Variant, ByVal commandLine As String, ByVal mode As Long) As Long
Private Const DLL_NAME As String = "xlwings32-@XLWINGS@.dll"
#End If
Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal fileName As LongPtr) As LongPtr

Private loaded As Boolean

Private Function ServerCommand(ByVal suffix As String) As String
    Dim program As String
    program = @PYTHON@
    ServerCommand = """" & program & """ @ARGUMENTS@ " & suffix
End Function

' The server for this suffix, started if need be. Raises an error if it cannot be.
Public Function XlrServer(ByVal suffix As String) As Object
    Dim server As Variant, dllPath As String
    If Not loaded Then
        dllPath = @PREFIX@
        dllPath = dllPath & "\" & DLL_NAME
        If LoadLibraryW(StrPtr(dllPath)) = 0 Then Err.Raise 1000, "xlrisk", "cannot load " & dllPath
        loaded = True
    End If
    If XLPyDLLActivateAuto(server, ServerCommand(suffix), 1) <> 0 Then Err.Raise 1000, "xlrisk", CStr(server)
    Set XlrServer = server
End Function

Public Sub XlrStopServer(ByVal suffix As String)
    Dim ignored As Variant
    If loaded Then XLPyDLLActivateAuto ignored, ServerCommand(suffix), -1
End Sub

Public Function XlrAsk(ByVal server As Object, request As Variant) As Variant
    XlrAsk = server.CallUDF("xlrisk.addin.dispatcher", "dispatch", request)
End Function
