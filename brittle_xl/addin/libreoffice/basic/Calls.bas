Option VBASupport 1
Option Explicit
' brittle_xl's extension puts this module here when LibreOffice starts, and takes it away at the end.
' With VBASupport a reference arrives as a range, so that blanks, errors and whole columns can be told apart.

Private Function BxlCall(functionName, arguments)
    Dim reached, answer, given, i As Long, triedAgain As Boolean
    ' Otherwise Basic lets the window be drawn in the middle of a calculation, which gives false circular
    ' references and can crash Calc.
    EnableReschedule False
    On Error GoTo failed
    given = Array()
    If UBound(arguments) >= 0 Then ReDim given(UBound(arguments))
    For i = 0 To UBound(arguments)
        If TypeName(arguments(i)) = "Range" Then
            Set given(i) = BxlCells(arguments(i))
        Else
            given(i) = arguments(i)
        End If
    Next i
asking:
    Set reached = BxlService()
    answer = reached.callFunction(functionName, given)
    If IsEmpty(answer) Then Error 5
    If IsArray(answer) Then BxlCall = BxlTable(answer(0), answer(1), answer(2)) Else BxlCall = answer
    Exit Function
failed:
    Set bxlHolder = Nothing
    If Not triedAgain And i > UBound(arguments) Then
        triedAgain = True ' the relay may have ended, and is then started again
        Resume asking
    End If
    ' Basic cannot return an error value, but Calc shows an array of three dimensions as #VALUE!.
    Dim unusable(0, 0, 0)
    BxlCall = unusable
End Function

' Calc 7.4 refuses a plain value for any parameter of which a function reads a member, so this stands apart.
Private Function BxlCells(reference)
    Dim area
    Set area = reference.getCellRange()
    ' This calculates the cells. If Python's reading did, a long chain of calls would overflow its stack.
    area.queryFormulaCells(4)
    Set BxlCells = area
End Function

Private Function BxlTable(height, width, rows)
    Dim table
    table = rows
    ' This adds the blank rows. Even if there are none, Calc reads only an array that Basic has dimensioned.
    ReDim Preserve table(height - 1, width - 1)
    BxlTable = table
End Function
