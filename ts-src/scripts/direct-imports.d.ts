export function directImports(extension: string): (file: string) => string;
