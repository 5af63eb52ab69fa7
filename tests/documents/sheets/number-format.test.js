import { builtInCode, numberFormat } from '#lib/documents/formats/sheets/number-format.js';

test.each([
  ['General', 0.1 + 0.2, '0.3'],
  ['General', 123456789012345, '123456789012345'],
  ['0.0%', 0.1234, '12.3%'],
  ['00000', 501, '00501'],
  ['#,##0.00\\ [$€-407]', 1234.5, '1,234.50 €'],
  ['"a_b*"0', 1, 'a_b*1'],
  [builtInCode(44), -1234.5, '$(1,234.50)'],
  [builtInCode(14), 59, '1900-02-28'],
  [builtInCode(14), 61, '1900-03-01'],
  [builtInCode(22), 45351.5, '2024-02-29 12:00'],
  [builtInCode(31), 45351, '2024-02-29'],
  [builtInCode(500), 1.5, '1.5'],
  ['[$-407]d. mmmm yyyy', 45000, '15. März 2023'],
  ['[h]:mm', 1.5, '36:00'],
  ['h:mm', -0.25, '-6:00'],
  ['0;-0;;', 0, ''],
  [';;;', 7, '7 (hidden)'],
  ['0;0;0;0;0;0', 2.5, '2.5'],
])('%s shows %d as "%s"', (code, value, shown) => {
  expect(numberFormat(code, false)(value)).toBe(shown);
});

test('the 1904 system moves dates but not durations', () => {
  expect(numberFormat('yyyy-mm-dd', true)(0)).toBe('1904-01-01');
  expect(numberFormat('[h]:mm', true)(1.5)).toBe('36:00');
});

test.each([
  ['$#,##0.00;[Red]$#,##0', '-$460'],
  ['[Red][<0]0.0;0.0', '-460.3'],
  ['+0;[Red]0', '-460'],
  ['0;[Red](0)', '(460)'],
  ['0;[Red]0 "loss"', '460 loss'],
  ['▲0;▼0', '▼460'],
])('under %s, -460.25 shows as a negative: %s', (code, shown) => {
  expect(numberFormat(code, false)(-460.25)).toBe(shown);
});
