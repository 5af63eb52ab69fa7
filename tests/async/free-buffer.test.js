import { freeBuffer } from '#lib/async/free-buffer.js';

test('a buffer with memory of its own is emptied', () => {
  const whole = Buffer.alloc(65_536, 7);
  freeBuffer(whole);
  expect(whole.buffer.byteLength).toBe(0);
});

test('a part of a larger buffer, or of the shared pool, is left alone', () => {
  const whole = Buffer.alloc(65_536, 7);
  const pooled = Buffer.from('small');
  for (const part of [whole.subarray(1), pooled]) freeBuffer(part);
  expect([whole.length, whole.at(-1), pooled.toString()]).toEqual([65_536, 7, 'small']);
});
