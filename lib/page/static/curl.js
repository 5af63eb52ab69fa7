/** For a POSIX shell, where nothing is special between single quotes but the quote itself. */
function shellWord(text) {
  return /^[\w@%+:,./-][\w@%+=:,./-]*$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

/** curl has quoting of its own: in a bare name `;` and `,` are syntax, and `-` is standard input. */
function filePart(name) {
  return /^\w[\w.-]*$/.test(name) ? `file=@${name}` : `file=@"./${name.replace(/["\\]/g, '\\$&')}"`;
}

/**
 * The command that posts `fields`, and the file called `filename` if there is one.
 * The key and the password are named as shell variables: their values never get here.
 */
export function curlCommand({ url, filename, fields = {}, needsKey, needsPassword }) {
  const fieldOption = filename === undefined ? '--data-urlencode' : '--form-string';
  return [
    `curl ${shellWord(url)}`,
    needsKey && '-H "x-functions-key: $API_KEY"',
    filename !== undefined && `-F ${shellWord(filePart(filename))}`,
    ...Object.entries(fields).map(([name, value]) => `${fieldOption} ${shellWord(`${name}=${value}`)}`),
    needsPassword && `${fieldOption} "password=$PASSWORD"`,
  ]
    .filter(Boolean)
    .join(' ');
}
