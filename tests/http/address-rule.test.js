import fc from 'fast-check';
import { isAllowedHost, isPublicAddress } from '#lib/http/address-rule.js';

/** As the download sees a host: after URL parsing, which also reads decimal, octal and hex forms. */
const judge = (host) => isPublicAddress(new URL(`http://${host}/`).hostname.replace(/^\[|\]$/g, ''));

test.each(
  `127.0.0.1 127.1 2130706433 0x7f000001 0177.0.0.1 0 0.0.0.0 10.1.2.3 172.16.0.1 172.31.255.255 192.168.0.1 169.254.169.254
  0xa9fea9fe 100.64.0.1 168.63.129.16 192.0.0.192 198.18.0.1 224.0.0.1 255.255.255.255 ①②⑦.0.0.1 [::1] [::] [0:0:0:0:0:0:0:1]
  [::ffff:127.0.0.1] [::ffff:a9fe:a9fe] [::127.0.0.1] [::ffff:0:10.0.0.1] [64:ff9b::10.0.0.1] [64:ff9b:1::1] [2002:7f00:1::] [2001::1]
  [fe80::1] [fec0::1] [fc00::1] [fd00:ec2::254] [ff02::1]`.split(/\s+/),
)('%s is not public', (host) => expect(judge(host)).toBe(false));

test.each(['8.8.8.8', '172.32.0.1', '100.128.0.1', '[2606:4700::1111]', '[::ffff:8.8.8.8]', '[64:ff9b::8.8.8.8]'])(
  '%s is public',
  (host) => expect(judge(host)).toBe(true),
);

test('every spelling of an IPv4 address gets the same verdict', () => {
  const firstByte = fc.oneof(fc.constantFrom(0, 10, 100, 127, 169, 172, 192), fc.nat(255));
  const property = fc.property(fc.tuple(firstByte, fc.nat(255), fc.nat(255), fc.nat(255)), (bytes) => {
    const [dotted, number] = [bytes.join('.'), Buffer.from(bytes).readUInt32BE()];
    const spellings = [
      number,
      `0x${number.toString(16)}`,
      `0${number.toString(8)}`,
      `[::ffff:${dotted}]`,
      `[64:ff9b::${dotted}]`,
    ];
    expect(spellings.map(judge)).toEqual(spellings.map(() => judge(dotted)));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('an allowed host is matched whole, and its port when one is given', () => {
  const allows = (url) => isAllowedHost(new URL(url), ['files.internal', 'localhost:80']);
  expect(['http://FILES.internal:9/', 'http://localhost/'].map(allows)).toEqual([true, true]);
  expect(
    ['http://files.internal.evil.test/', 'http://files.internal@evil.test/', 'https://localhost/'].map(allows),
  ).toEqual([false, false, false]);
});
