/** Whether a member of an archive is a folder, or something that the Finder adds. */
export function isClutter(name: string): boolean {
  return /\/$|^__MACOSX\/|(^|\/)(\.DS_Store$|\._)/.test(name);
}
