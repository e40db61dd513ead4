import { parse, tokTypes } from "acorn";

const NOT_ASCII = /[\u0080-\uffff]/g;

/**
 * Makes the bundle ASCII, which needs no decoding and so shortens every start. esbuild has escaped everything but
 * regular expressions and raw templates. An escape inside a regular expression would change its `source`, so each such
 * literal becomes a call of `RegExp`.
 */
export function asAscii(code) {
  let [result, end] = ["", 0];
  parse(code, {
    ecmaVersion: "latest",
    onToken(token) {
      if (token.type !== tokTypes.regexp || token.value.pattern.search(NOT_ASCII) === -1) return;
      const pattern = JSON.stringify(token.value.pattern).replace(NOT_ASCII, unicodeEscape);
      result += `${code.slice(end, token.start)}(RegExp(${pattern},"${token.value.flags}"))`;
      end = token.end;
    },
  });
  result += code.slice(end);

  const left = result.search(NOT_ASCII);
  if (left === -1) return result;
  throw new Error(
    `String.raw may hold only ASCII; insert other text with \${…}. See: ${result.slice(left - 40, left + 10)}`,
  );
}

function unicodeEscape(unit) {
  return `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
}
