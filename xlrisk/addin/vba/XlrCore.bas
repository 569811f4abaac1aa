' What every wrapper does: ranges become values, Python is called, and error numbers become true errors.
Option Explicit
Option Private Module

Private Const ERROR_VALUE As Long = 2015
Private Const ERROR_NA As Long = 2042
Private Const LARGE_RANGE As Long = 10000

' Excel evaluates a formula at every key press in the Function Wizard, and disables this control meanwhile.
Public Function XlrInWizard() As Boolean
    On Error Resume Next
    XlrInWizard = Not Application.CommandBars("Standard").Controls(1).Enabled
End Function

' An argument as plain values. No Range or Workbook ever crosses to Python.
Public Function XlrIn(Optional given As Variant) As Variant
    Dim area As Object, used As Object, rowCount As Long, columnCount As Long
    If IsMissing(given) Then Exit Function
    If Not IsObject(given) Then
        XlrIn = given
        Exit Function
    End If
    Set area = given
    If area.Areas.Count > 1 Then
        XlrIn = CVErr(ERROR_VALUE)
        Exit Function
    End If
    rowCount = area.Rows.Count
    columnCount = area.Columns.Count
    If CDbl(rowCount) * columnCount > LARGE_RANGE Then
        ' Only the bottom and the right are trimmed, so that a row's number in a message is still right.
        Set used = area.Worksheet.UsedRange
        rowCount = Within(used.Row + used.Rows.Count - area.Row, rowCount)
        columnCount = Within(used.Column + used.Columns.Count - area.Column, columnCount)
    End If
    XlrIn = area.Resize(rowCount, columnCount).Value2
End Function

Private Function Within(ByVal wanted As Long, ByVal most As Long) As Long
    Within = wanted
    If wanted > most Then Within = most
    If wanted < 1 Then Within = 1
End Function

' Python sends every number as a Double. A Long is the number of an error.
Public Function XlrOut(ByVal reply As Variant) As Variant
    Dim i As Long, j As Long
    If IsArray(reply) Then
        For j = LBound(reply, 2) To UBound(reply, 2)
            For i = LBound(reply, 1) To UBound(reply, 1)
                If VarType(reply(i, j)) = vbLong Then reply(i, j) = CVErr(reply(i, j))
            Next i
        Next j
    ElseIf VarType(reply) = vbLong Then
        reply = CVErr(reply)
    End If
    XlrOut = reply
End Function

' A cell's address and formula. Its reasons are filed under the first, and hold while the second is the same.
Private Function Identify(ByVal target As Object) As String
    Dim first As Object
    Set first = target.Cells(1, 1)
    On Error Resume Next
    If first.HasSpill Then Set first = first.SpillParent
    Identify = first.Address(True, True, 1, True) & vbLf & first.Formula
End Function

Private Function CallingCell() As String
    On Error Resume Next
    If TypeName(Application.Caller) = "Range" Then CallingCell = Identify(Application.Caller)
End Function

Public Function XlrCall(ByVal functionName As String, arguments As Variant) As Variant
    Dim reply As Variant
    If XlrSend(Array(functionName, CallingCell(), arguments), reply) Then
        XlrCall = XlrOut(reply)
    Else
        XlrCall = CVErr(ERROR_NA)
    End If
End Function

' RISK_WHY and RISK_VERSION must answer when Python cannot.
Public Function XlrTell(ByVal functionName As String, Optional subject As Variant) As Variant
    Dim reply As Variant, identity As String, arguments As Variant
    If IsMissing(subject) Then
        arguments = Array()
    ElseIf IsObject(subject) Then
        identity = Identify(subject)
        arguments = Array(subject.Cells(1, 1).Value2)
    Else
        arguments = Array(subject)
    End If
    If XlrSend(Array(functionName, identity, arguments), reply) Then
        XlrTell = XlrOut(reply)
    Else
        XlrTell = XlrProblem()
    End If
End Function
