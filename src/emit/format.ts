export type Formatter = (declarations: string[]) => Promise<string>;

/** Leaves each declaration on one line, for code that only an engine will read. */
export const unformatted: Formatter = (declarations) => Promise.resolve(declarations.join('\n\n'));

export const formatted: Formatter = async (declarations) => {
  // Loaded here, so that commands which format nothing start faster.
  const [{ format }, plugin] = await Promise.all([
    import('prettier/standalone'),
    import('prettier-plugin-xquery'),
  ]);
  const options = { parser: 'xquery', plugins: [plugin.default], printWidth: 100 };
  return (await format(declarations.join('\n\n'), options)).trimEnd();
};
