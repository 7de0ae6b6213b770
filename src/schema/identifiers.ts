/** Public and system identifiers, in the forms that OASIS XML Catalogs 1.1 compares. */
export interface Identifiers {
  publicId?: string;
  systemId?: string;
}

export const normalPublicId = (id: string): string => id.replace(/[ \t\r\n]+/g, ' ').replace(/^ | $/g, '');

export const normalSystemId = (id: string): string =>
  id.replace(/[^!-~]|["<>\\^`{|}]/gu, (character) =>
    Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '%$&'),
  );

const URN = /^urn:publicid:/i;
const SIGNS: Record<string, string> = { '+': ' ', ':': '//', ';': '::' };

function unwrapped(id: string): string {
  if (!URN.test(id)) return id;
  return id
    .replace(URN, '')
    .replace(/[+:;]|%(?:2[357BF]|3[ABF])/gi, (sign) => SIGNS[sign] ?? decodeURIComponent(sign));
}

/** A system identifier in the `urn:publicid:` namespace is a public one, and gives way to any other. */
export function normalized({ publicId, systemId }: Identifiers): Identifiers {
  const isUrn = systemId !== undefined && URN.test(systemId);
  const wanted = publicId ?? (isUrn ? systemId : undefined);
  return {
    publicId: wanted === undefined ? undefined : normalPublicId(unwrapped(wanted)),
    systemId: systemId === undefined || isUrn ? undefined : normalSystemId(systemId),
  };
}
