"""Well-known kinds of file, for naming one that no reader takes."""

import re

_VIDEO = "video is not decoded; take a frame out with 'ffmpeg -i FILE -frames:v 1 frame.png'"
_ARCHIVE = "unpack it and give the picture inside"
_DRAWING = "it is not made of pixels; render it to a PNG first"
_PICTURE = "that kind is not read; convert it to PNG first"
_TEXTURE = "that kind is not read; convert it to PNG or to uncompressed KTX first"
_HEADER = "its header is truncated, damaged, or of a variety that is not read"
_NO_PICTURE = "it holds no picture"

# Cause -> name -> how such a file starts. The first match counts.
_KINDS = {
    _HEADER: {
        "a BMP file": rb"BM.{4}\0{4}",
        "a DDS texture": rb"DDS ",
        "a FITS image": rb"SIMPLE  =",
        "a GIF file": rb"GIF8[79]a",
        "a JPEG 2000 file": rb"\0\0\0\x0cjP  |\xff\x4f\xff\x51",
        "a netpbm file": rb"P[1-7]\s",
        "a PCX file": rb"\x0a[\0\x02-\x05]\x01[\x01\x02\x04\x08]",
        "a Photoshop file": rb"8BPS",
        "a QOI file": rb"qoif",
        "a Targa file": rb".*TRUEVISION-XFILE\.\0\Z",
        "a WebP file": rb"RIFF.{4}WEBP",
        "a Windows icon": rb"\0\0\x01\0[\x01-\x20]\0",
        "an X bitmap": rb"#define \w+_width",
        "an X pixmap": rb"/\* XPM \*/",
    },
    _PICTURE: {
        "an AVIF file": rb".{4}ftypavi[fs]",
        "a HEIF file": rb".{4}ftyp(hei[cxms]|hev[cx]|mif1|msf1)",
        "a camera's raw file": rb".{4}ftypcrx |FUJIFILMCCD|IIR[OS]|IIU\0",
        "an Amiga IFF picture": rb"FORM.{4}(ILBM|PBM |ACBM|DEEP|RGB[8N])",
        "a DICOM file": rb".{128}DICM",
        "a farbfeld picture": rb"farbfeld",
        "a GIMP file": rb"gimp xcf",
        "an ImageMagick MIFF file": rb"id=ImageMagick",
        "a JPEG XR file": rb"II\xbc",
        "a Khoros VIFF file": rb"\xab\x01\x01\x03",
        "a Macintosh PICT file": rb".{522}\0\x11\x02\xff",
        "an MNG or JNG file": rb"(\x8aMNG|\x8bJNG)\r\n",
        "a NumPy array": rb"\x93NUMPY",
        "an HDF5 file": rb"\x89HDF\r\n",
        "a Utah RLE file": rb"\x52\xcc.{8}[\0-\x0f][\x01-\x04]\x08",
    },
    _TEXTURE: {
        "an ASTC texture": rb"\x13\xab\xa1\x5c",
        "a Basis Universal texture": rb"sB\x13\0",
        "an ETC texture (PKM)": rb"PKM [12]0",
        "a PowerVR texture": rb"PVR\x03|.{44}PVR!",
        "a Valve texture": rb"VTF\0",
    },
    _VIDEO: {
        "an MP4 or QuickTime movie": rb".{4}(ftyp|moov|mdat|wide)",
        "an AVI movie": rb"RIFF.{4}AVI ",
        "a Matroska or WebM movie": rb"\x1a\x45\xdf\xa3",
        "an MPEG stream": rb"\0\0\x01[\xb3\xba]|(.{4})?G\x40[\0\x11]\x10.{184}(.{4})?G",
        "an H.264 or H.265 stream": rb"\0\0\0\x01(\x67|\x40\x01|\x09.\0\0)",
        "an SGI movie": rb"MOVI",
        "a Flash movie": rb"FLV\x01",
        "a Windows Media file": rb"\x30\x26\xb2\x75\x8e\x66",
        "an Ogg file": rb"OggS",
        "an IVF stream": rb"DKIF",
        "an MXF file": rb"\x06\x0e\x2b\x34",
        "a NUT file": rb"nut/multimedia",
        "a DV stream": rb"\x1f\x07\0[\x3f\xbf]",
    },
    _ARCHIVE: {
        "a ZIP archive": rb"PK(\x03\x04|\x05\x06)",
        "a tar archive": rb".{257}ustar",
        "a 7-Zip archive": rb"7z\xbc\xaf\x27\x1c",
        "a RAR archive": rb"Rar!\x1a\x07",
        "a cpio archive": rb"07070[127]",
        "an ar archive": rb"!<arch>\n",
        "a Zstandard file": rb"\x28\xb5\x2f\xfd",
        "an LZ4 file": rb"\x04\x22\x4d\x18",
        "an lzip file": rb"LZIP",
        "an LZMA file": rb"\x5d\0\0.{2}\xff{8}",
        "a file from pack (.z)": rb"\x1f\x1e\0",
        "a uuencoded file": rb"begin [0-7]{3} ",
    },
    _DRAWING: {
        "a PDF document": rb"%PDF-",
        "a PostScript document": rb"%!|\xc5\xd0\xd3\xc6",
        "an SVG drawing": rb"(\xef\xbb\xbf)?\s*(<[?!].{0,2000}?)?<svg",
        "an Inventor or VRML scene": rb"#(Inventor|VRML) V",
        "a glTF scene": rb"glTF",
    },
    "fetch the picture itself with 'git lfs pull'": {
        "a Git LFS pointer": rb"version https://git-lfs",
    },
    _NO_PICTURE: {
        "a web page": rb"(?i:\s*<(!doctype html|html))",
        "a sound file": rb"RIFF.{4}WAVE|FORM.{4}AIF[FC]|fLaC|ID3[\x02-\x04]\0",
        "a program": rb"\x7fELF|MZ.{58}.{4,512}?PE\0\0",
    },
}


def name_and_cause(data: bytes) -> str | None:
    for cause, kinds in _KINDS.items():
        for name, start in kinds.items():
            if re.match(start, data, re.DOTALL):
                return f"it is {name}: {cause}"
    return None
