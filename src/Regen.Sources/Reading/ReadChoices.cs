namespace Regen.Connectors;

/// <summary>What separates the fields of a line.</summary>
public enum Delimiter
{
    /// <summary>Found from the first lines.</summary>
    Auto,

    /// <summary>A comma.</summary>
    Comma,

    /// <summary>A semicolon.</summary>
    Semicolon,

    /// <summary>A tab.</summary>
    Tab,

    /// <summary>A vertical bar.</summary>
    Bar,

    /// <summary>Any run of spaces and tabs.</summary>
    Space,

    /// <summary>Nothing: each line is one value.</summary>
    None,
}

/// <summary>Whether a table has a line of column names.</summary>
public enum Header
{
    /// <summary>Found from the first lines.</summary>
    Auto,

    /// <summary>The first line of the table holds names, even if they look like numbers.</summary>
    Yes,

    /// <summary>There are no names; columns go by number.</summary>
    No,
}

/// <summary>The mark between a number's whole part and its fraction. The other mark may group thousands.</summary>
public enum DecimalMark
{
    /// <summary>Found from the numbers.</summary>
    Auto,

    /// <summary>1,234.5</summary>
    Point,

    /// <summary>1.234,5</summary>
    Comma,
}

/// <summary>The order of a date such as 03/04/2025.</summary>
public enum DateOrder
{
    /// <summary>Found from a day above 12.</summary>
    Auto,

    /// <summary>Day, month, year.</summary>
    Dmy,

    /// <summary>Month, day, year.</summary>
    Mdy,
}

/// <summary>What a time written as a plain number counts.</summary>
public enum TimeUnit
{
    /// <summary>Found from the column's name, or else from the number's size.</summary>
    Auto,

    /// <summary>Seconds.</summary>
    S,

    /// <summary>Milliseconds.</summary>
    Ms,

    /// <summary>Microseconds.</summary>
    Us,

    /// <summary>Nanoseconds.</summary>
    Ns,

    /// <summary>Days since 30 December 1899, as spreadsheets count them.</summary>
    Spreadsheet,
}

/// <summary>The order in which rows stand in the input.</summary>
public enum RowOrder
{
    /// <summary>Found from the time column, if there is one.</summary>
    Auto,

    /// <summary>Rows are taken as they come.</summary>
    OldestFirst,

    /// <summary>Rows are taken from the last to the first.</summary>
    NewestFirst,
}
