// What the made-up documents say. A ledger is {title, columns: [{heading, align, isAmount}], items: [{name, details, cells}], totals}.
const list = (text) => text.split(/,\s+/);
const GOODS =
  list(`Oak shelf, Copper pipe 15 mm, Site survey, Website hosting, Toner cartridge, Annual licence, Window cleaning, Hex bolts M8 x 40,
  Design workshop, Cable tray, Safety gloves, Courier service, Payroll processing, LED panel 600 x 600, Boiler inspection, iPad stand`);
const KINDS =
  list(`standard, large, pack of 12, second floor, March, phase 2, with fittings and all of the fixings that the installer needs,
  Premium Edition For Small And Medium Offices, as agreed by telephone, grade A, 3 years, North Site`);
const DETAILS =
  list(`Delivered to the rear entrance, Includes labour and materials, Serial no. 4471-220, Colour: slate grey, 1 Mar 2025 - 31 Mar 2025,
  Work was carried out over two days by a team of three and signed off by the site manager on the second afternoon, Warranty 24 months, see order 5512`);
const PAYEES =
  list(`CORNER GROCER, Water rates, FUEL STATION 0231, Salary, Transfer to savings, Card payment to Harbour Books, DIRECT DEBIT CITY ENERGY,
  Cash withdrawal, Standing order to the Riverside Allotment and Gardening Association, Interest, ONLINE MARKET EU`);
const REFERENCES = list(`Ref 88213904, CARD 4402 PORTLEY GB, Mandate no 0042, EUR 12.50 at 1.1702, Monthly payment`);
const ACCOUNTS =
  list(`Sales of goods, Services, Rent and rates, Wages and salaries, Depreciation of plant and equipment, Interest payable, Trade debtors,
  Amounts owed to group undertakings and falling due after more than one year, Stock, Other income, Deferred tax, Cash at bank`);
const PLACES = list(`Ashby, Bexley, Carlow, Denby, Elgin, Foyle, Garth, Hythe, Irvine, Jarrow, Keswick, Leek`);
const MONTHS = list('Jan, Feb, Mar, Apr, May, Jun');

const grouped = (cents, thousands, point) =>
  (cents / 100)
    .toFixed(2)
    .replace('.', '#')
    .replace(/\B(?=(\d{3})+#)/g, thousands)
    .replace('#', point);
const MONEY = [
  (cents) => `$${grouped(cents, ',', '.')}`,
  (cents) => `£${grouped(cents, ',', '.')}`,
  (cents) => grouped(cents, ',', '.'),
  (cents) => `${grouped(cents, '.', ',')}\u00a0€`,
  (cents) => grouped(cents, '\u00a0', ','),
  (cents) => `CHF\u00a0${grouped(cents, "'", '.')}`,
];
const two = (number) => `${number}`.padStart(2, '0');
const DATES = [
  (day, month) => `${two(day)}\u00a0${MONTHS[month]}`,
  (day, month) => `${two(day)}/${two(month + 1)}/2025`,
  (day, month) => `${two(day)}.${two(month + 1)}.25`,
  (day, month) => `${MONTHS[month]}\u00a0${day},\u00a02025`,
];

const text = (heading, isName = false) => ({ heading, align: 'left', isName });
const amount = (heading, align = 'right') => ({ heading, align, isAmount: true });
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** Each name is used once, so that the scorer can tell which row is whose. */
function namer(random, make) {
  const used = [];
  return () => {
    let name = make();
    while (used.some((other) => other.includes(name) || name.includes(other)))
      name = `${make()} ${random.pick(...PLACES)} ${random.pick(...'KLMNPRSTVW')}${random.integer(10, 99)}`;
    used.push(name);
    return name;
  };
}

export function invoice(random, { details = 0.5, count = random.pick(1, 2, 3, 5, 8, 12, 40) } = {}) {
  const { pick, chance, integer } = random;
  const money = pick(...MONEY);
  const nameOf = namer(random, () => `${pick(...GOODS)}, ${pick(...KINDS)}`);
  const align = pick('right', 'right', 'right', 'center', 'left');
  const fields = [
    chance(0.3) && [text(pick('#', 'Pos.', 'No.')), ({ index }) => `${index + 1}`],
    chance(0.3) && [text(pick('SKU', 'Item code')), () => `${pick('AB', 'KX', 'T')}-${integer(100, 9999)}`],
    [text(pick('Description', 'Item', 'Product or service'), true), ({ name }) => name],
    [amount(pick('Qty', 'Quantity', 'Hours'), pick('right', 'center')), ({ units }) => `${units}`],
    chance(0.25) && [text('Unit'), () => pick('each', 'hrs', 'm', 'Box')],
    [amount(pick('Rate', 'Unit price', 'Price per unit'), align), ({ price }) => money(price)],
    chance(0.3) && [amount('Discount', align), () => (chance(0.3) ? `${pick(5, 10, 15)}%` : '')],
    chance(0.3) && [amount(pick('VAT', 'Tax rate'), align), () => pick('20%', '5%', '0%')],
    [amount(pick('Amount', 'Line total', 'Total'), align), ({ units, price }) => money(units * price)],
  ].filter(Boolean);
  // Some invoices put the quantity first.
  if (fields[0][0].isName && chance(0.25)) fields.unshift(...fields.splice(1, 1));
  const hasDetails = chance(details);
  let sum = 0;
  const items = times(count, (index) => {
    const facts = { index, name: nameOf(), units: pick(1, 1, 2, 6, 15, 120), price: integer(90, pick(5000, 250000)) };
    sum += facts.units * facts.price;
    return {
      name: facts.name,
      details: hasDetails && chance(0.75) ? times(pick(1, 1, 2, 4), () => pick(...DETAILS)) : [],
      cells: fields.map(([, valueOf]) => valueOf(facts)),
    };
  });
  const totals = [
    ['Subtotal', money(sum)],
    ['Tax 20%', money(sum / 5)],
    ['Total due', money(1.2 * sum)],
  ];
  return { title: 'Invoice', columns: fields.map(([column]) => column), items, totals };
}

export function bankStatement(random) {
  const { pick, chance, integer } = random;
  const [money, date] = [pick(...MONEY.slice(1, 5)), pick(...DATES)];
  const nameOf = namer(random, () => pick(...PAYEES));
  const [hasDetails, isDateOnce, isSigned, hasType] = [chance(0.6), chance(0.3), chance(0.25), chance(0.3)];
  let [balance, day] = [integer(3_000_00, 20_000_00), 1];
  const items = times(pick(6, 15, 45, 80), (index) => {
    const isNewDay = index === 0 || chance(0.55);
    const [isIncome, cents, name] = [chance(0.15), integer(150, pick(9000, 60000)), nameOf()];
    [balance, day] = [balance + (isIncome ? cents : -cents / 10), day + Number(isNewDay)];
    const sides = isSigned
      ? [`${isIncome ? '' : '-'}${money(cents)}`]
      : isIncome
        ? ['', money(cents)]
        : [money(cents), ''];
    const when = isDateOnce && !isNewDay ? '' : date((day % 28) + 1, Math.floor(day / 28));
    const cells = [
      when,
      ...(hasType ? [pick('DD', 'POS', 'TFR')] : []),
      name,
      ...sides,
      isDateOnce && chance(0.5) ? '' : money(balance),
    ];
    return { name, details: hasDetails && chance(0.6) ? times(pick(1, 1, 2), () => pick(...REFERENCES)) : [], cells };
  });
  const sides = isSigned ? ['Amount'] : pick(['Paid out', 'Paid in'], ['Debit', 'Credit'], ['Withdrawals', 'Deposits']);
  const columns = [
    text('Date'),
    ...(hasType ? [text('Type')] : []),
    text(pick('Details', 'Description'), true),
    ...[...sides, 'Balance'].map((heading) => amount(heading)),
  ];
  return { title: 'Statement of account', columns, items, totals: [['Closing balance', money(balance)]] };
}

export function accounts(random) {
  const { pick, chance, integer } = random;
  const nameOf = namer(random, () => pick(...ACCOUNTS));
  const years = ['2025', '2024', '2023'].slice(0, pick(2, 2, 3));
  const figure = () => {
    const digits = integer(10, pick(999, 900000)).toLocaleString('en');
    return chance(0.08) ? '–' : chance(0.2) ? `(${digits})` : digits;
  };
  const items = times(integer(8, 24), (index) => {
    const name = nameOf();
    const section = index % 6 === 0 ? ['Income', 'Costs', 'Assets', 'Liabilities'][index / 6] : undefined;
    return { name, section, details: [], cells: [name, chance(0.3) ? `${integer(1, 19)}` : '', ...years.map(figure)] };
  });
  return {
    title: 'Annual accounts',
    columns: [text('', true), amount('Note', 'center'), ...years.map((year) => amount(year))],
    items,
    totals: [['Net result', figure()]],
  };
}
