// The traits that traits.ts defines. The kernel shares this file, so it has only integers.

export const IS_REQUEST = 1;
export const IS_URL = 2;
export const IS_REFERER = 4;
export const IS_CODE = 8;
export const IS_STATUS = 16;
export const IS_SIZE = 32;
export const IS_TIME = 64;
export const IS_PRODUCT = 128;
export const IS_SERVER = 256;
export const IS_BLANK = 512;
export const IS_BRACED = 1024;
export const HAS_NAMES = 2048;
