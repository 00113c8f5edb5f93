const CONTROL_PICTURES = 0x2400;

/** An opening tag, or with `end` of "/>" an empty element. Undefined attributes are left out. */
export function tag(
  name: string,
  attributes: Record<string, string | number | undefined>,
  end: '>' | '/>' = '>',
): string {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined);
  return `<${name}${given.map(([key, value]) => ` ${key}="${escape(String(value))}"`).join('')}${end}`;
}

/** XML 1.0 cannot hold most control characters, even as references, so they become ␀, ␁ and so on. */
function escape(text: string): string {
  return text.toWellFormed().replace(/[&<>"\p{Cc}\uFFFE\uFFFF]/gu, (character) => {
    const code = character.charCodeAt(0);
    if (code >= 0xfffe) return '\uFFFD';
    const isAllowed = code >= 0x20 || '\t\n\r'.includes(character);
    return isAllowed ? `&#${code};` : String.fromCharCode(CONTROL_PICTURES + code);
  });
}
