/** One line of CSV, without its line end. Text that a spreadsheet would run as a formula stays text. */
export function csvLine(values: readonly (string | number | null)[]): string {
  return values.map(csvCell).join(',');
}

function csvCell(value: string | number | null): string {
  if (typeof value !== 'string') return String(value ?? '');
  const inert = /^(?:\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
