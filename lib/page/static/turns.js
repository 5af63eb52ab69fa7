/** Each piece of work holds a connection open, and a browser allows six: Cancel and Delete must still get through. */
let free = 3;
const waiting = new Set();

function turn(signal) {
  if (free > 0) return void free--;
  return new Promise((resolve, reject) => {
    waiting.add(resolve);
    signal.addEventListener('abort', () => waiting.delete(resolve) && reject(signal.reason));
  });
}

export async function inTurn(signal, work) {
  await turn(signal);
  try {
    return await work();
  } finally {
    const [next] = waiting;
    if (waiting.delete(next)) next();
    else free++;
  }
}
