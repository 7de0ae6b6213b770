// The package has types, but its export map leaves them out.
declare module 'xspattern' {
  export function compile(pattern: string): (text: string) => boolean;
}
