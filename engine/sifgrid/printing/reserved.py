"""The names that C and Fortran keep for themselves."""

import re


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Keywords of C and C++, macros, and the standard functions that a compiler knows without their header
_C = _words("""
    alignas alignof and asm auto bool break case catch char class const constexpr continue default delete do double
    else enum explicit export extern false float for friend goto if inline int long mutable namespace new not nullptr
    operator or private protected public register restrict return short signed sizeof static struct switch template
    this throw true try typedef typename typeof union unsigned using virtual void volatile while xor
    INFINITY NAN NULL double_t errno float_t fpclassify linux main math_errhandling signbit signgam unix
    abort abs alloca atexit atof atoi atol bcmp bcopy bsearch bzero calloc clock close div exit fclose ffs fflush fgets
    fopen fprintf fputc fputs fread free fscanf fwrite getc getchar getenv imaxabs index labs llabs malloc open printf
    putc putchar puts qsort raise rand read realloc remove rename rindex scanf signal snprintf sprintf srand sscanf
    system time tolower toupper towlower towupper vfprintf vfscanf vprintf vscanf vsnprintf vsprintf vsscanf write
""")
# Each of these also comes with an f or an l at its end.
_C_MATHS = _words("""
    acos acosh asin asinh atan atan2 atanh cbrt ceil copysign cos cosh cospi drem erf erfc exp exp10 exp2 expm1 fabs
    fdim finite floor fma fmax fmin fmod frexp gamma hypot ilogb j0 j1 jn ldexp lgamma llrint llround log log10 log1p
    log2 logb lrint lround modf nan nearbyint nextafter nexttoward pow remainder remquo rint round scalb scalbln scalbn
    significand sin sincos sinh sinpi sqrt tan tanh tanpi tgamma trunc y0 y1 yn
    cabs cacos cacosh carg casin casinh catan catanh ccos ccosh cexp cimag clog conj cpow cproj creal csin csinh csqrt
    ctan ctanh
""")
_C_FAMILIES = re.compile(
    r"(FP|M|MATH|HUGE)_\w+|is(w?(alnum|alpha|blank|cntrl|x?digit|graph|lower|print|punct|space|upper)|ascii|finite|inf"
    r"|nan|normal|greater\w*|less\w*|unordered)|(mem|strn?|strr)(cat|chr|cmp|cpy|c?spn|dup|ftime|len|move|pbrk|set|str)"
    r"|fe(clear|get|hold|raise|set|test|update)(except\w*|env|round)"
)


def in_c(name: str) -> bool:
    stems = {name, name.removesuffix("f"), name.removesuffix("l")}
    return name in _C or bool(stems & _C_MATHS or _C_FAMILIES.fullmatch(name))


# Fortran reserves no keyword, but a name would hide the intrinsic procedure that has it.
FORTRAN = _words("""
    abs achar acos acosh adjustl adjustr aimag aint all allocated alog alog10 amax0 amax1 amin0 amin1 amod anint any
    asin asinh associated atan atan2 atanh atomic_define atomic_ref bessel_j0 bessel_j1 bessel_jn bessel_y0 bessel_y1
    bessel_yn bge bgt bit_size ble blt btest cabs ccos ceiling cexp char clog cmplx command_argument_count conjg cos
    cosh count cpu_time cshift csin csqrt dabs dacos dasin datan datan2 date_and_time dble dcos dcosh ddim dexp digits
    dim dint dlog dlog10 dmax1 dmin1 dmod dnint dot_product dprod dshiftl dshiftr dsign dsin dsinh dsqrt dtan dtanh
    eoshift epsilon erf erfc erfc_scaled execute_command_line exp exponent extends_type_of findloc float floor fraction
    gamma get_command get_command_argument get_environment_variable huge hypot iabs iachar iall iand iany ibclr ibits
    ibset ichar idim idint idnint ieor ifix image_index index int ior iparity is_contiguous is_iostat_end
    is_iostat_eor ishft ishftc isign kind lbound lcobound leadz len len_trim lge lgt lle llt log log10 log_gamma logical
    maskl maskr matmul max max0 max1 maxexponent maxloc maxval merge merge_bits min min0 min1 minexponent minloc minval
    mod modulo move_alloc mvbits nearest new_line nint norm2 not null num_images pack parity popcnt poppar precision
    present product radix random_number random_seed range real repeat reshape rrspacing same_type_as scale scan
    selected_char_kind selected_int_kind selected_real_kind set_exponent shape shifta shiftl shiftr sign sin sinh size
    sngl spacing spread sqrt storage_size sum system_clock tan tanh this_image tiny trailz transfer transpose trim
    ubound ucobound unpack verify
""")
