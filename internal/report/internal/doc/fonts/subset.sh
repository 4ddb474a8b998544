#!/bin/sh
# Rebuilds the fonts in this folder from Debian's fonts-noto-core, with
# python3-fonttools. Each joins Noto Sans (Latin, Vietnamese, Greek, Cyrillic),
# the signs of Noto Sans Math, and Noto Sans Arabic.
set -eu
cd "$(dirname "$0")"
noto=/usr/share/fonts/truetype/noto
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
tools() { SOURCE_DATE_EPOCH=0 /usr/bin/python3 -m fontTools "$@"; }
cut() { tools subset "$noto/$1.ttf" --output-file="$work/$2.ttf" --unicodes="$3" --layout-features="$4" --no-hinting --notdef-outline --name-IDs='*' --drop-tables+=MATH; }
for weight in Regular Bold; do
	cut "NotoSans-$weight" a 20-7E,A0-24F,259,2B9-2BC,300-30C,31B,323,384-3CE,400-52F,1E00-1EFF,2010-2027,202F-203A,2070-209C,20AB,20AC,2116,2122,2126,FFFD ''
	cut NotoSansMath-Regular b 2190-2194,2206,2212,2213,221A,221E,2225,2248,2260,2264,2265 ''
	cut "NotoSansArabic-$weight" c 60C,61B,61F,621-655,660-66C,670,67E,686,698,6A9,6AF,6C0,6CC,6F0-6F9,200C,200D,FB56-FB59,FB7A-FB7D,FB8A,FB8B,FB8E-FB95,FBA4,FBA5,FBFC-FBFF,FE80-FEFC ccmp,init,medi,fina,isol,rlig,locl,mark,mkmk
	tools merge "$work/a.ttf" "$work/b.ttf" "$work/c.ttf" --output-file="$weight.ttf"
done
