// PHP's settings that have no other home: those that change nothing on the command line, and those that dtor refuses.
import { deprecated, deprecatedInFunction } from '../../../runtime/errors/diagnostics.ts';
import { declareIni, INI_ALL, INI_PERDIR, INI_SYSTEM, parseIniBool } from '../../../runtime/ini.ts';
import { request } from '../../../runtime/request.ts';

function declareInert(access: number, defaults: Record<string, string | null>): void {
  for (const [name, value] of Object.entries(defaults)) declareIni({ [name]: { default: value, access } });
}

// These are for a web server, for the C stack and caches, or for functions that dtor lacks, such as mail().
declareInert(INI_SYSTEM, {
  browscap: null,
  doc_root: null,
  enable_dl: '1',
  expose_php: '1',
  extension_dir: '',
  file_uploads: '1',
  realpath_cache_size: '4096K',
  realpath_cache_ttl: '120',
  sendmail_path: '/usr/sbin/sendmail -t -i',
  'syslog.facility': 'LOG_USER',
  'syslog.ident': 'php',
  upload_tmp_dir: null,
  user_dir: null,
  'user_ini.cache_ttl': '300',
  'user_ini.filename': '.user.ini',
  'zend.max_allowed_stack_size': '0',
  'zend.reserved_stack_size': '0',
  'zend.signal_check': '0',
});
declareInert(INI_SYSTEM | INI_PERDIR, {
  enable_post_data_reading: '1',
  'filter.default_flags': null,
  'mail.add_x_header': '0',
  'mail.cr_lf_mode': 'crlf',
  'mail.force_extra_parameters': null,
  'mail.log': null,
  'mail.mixed_lf_and_crlf': '0',
  max_file_uploads: '20',
  max_input_time: '-1',
  max_multipart_body_parts: '-1',
  post_max_size: '8M',
  register_argc_argv: '0',
  request_order: null,
  upload_max_filesize: '2M',
});
declareInert(INI_ALL, {
  'date.default_latitude': '31.7667',
  'date.default_longitude': '35.2333',
  'date.sunrise_zenith': '90.833333',
  'date.sunset_zenith': '90.833333',
  default_socket_timeout: '60',
  from: null,
  ignore_user_abort: '0',
  implicit_flush: '1',
  input_encoding: null,
  output_encoding: null,
  report_zend_debug: '0',
  sendmail_from: null,
  SMTP: 'localhost',
  smtp_port: '25',
  'syslog.filter': 'no-ctrl',
  'url_rewriter.hosts': '',
  'url_rewriter.tags': 'form=',
  user_agent: null,
  xmlrpc_error_number: '0',
  'zend.detect_unicode': '1',
  'zend.script_encoding': null,
});

declareIni({
  allow_url_fopen: { default: '1', access: INI_SYSTEM },
  allow_url_include: {
    default: '0',
    access: INI_SYSTEM,
    onStart(value): void {
      if (parseIniBool(value)) deprecated("Directive 'allow_url_include' is deprecated");
    },
  },
  default_mimetype: { default: 'text/html', onChange: isHeaderText },
  disable_functions: {
    default: '',
    access: INI_SYSTEM,
    isUnsupported: (value) => value !== '' && !request.profile.disabledFunctionsVanish,
  },
  report_memleaks: {
    default: '1',
    onChange(value): boolean {
      if (!parseIniBool(value) && request.profile.announcesPhp9Errors) {
        deprecatedInFunction("Directive 'report_memleaks' is deprecated");
      }
      return true;
    },
  },
  sys_temp_dir: { default: null, access: INI_SYSTEM },

  auto_detect_line_endings: { default: '0', isUnsupported: parseIniBool },
  'filter.default': {
    default: 'unsafe_raw',
    access: INI_SYSTEM | INI_PERDIR,
    isUnsupported: (value) => value !== 'unsafe_raw',
  },
  max_memory_limit: { default: '-1', access: INI_SYSTEM, isUnsupported: (value) => value !== '-1' },
  // dtor does not confine files, so it refuses to seem to.
  open_basedir: { default: null, isUnsupported: (value) => value !== '' },
  xmlrpc_errors: { default: '0', access: INI_SYSTEM, isUnsupported: parseIniBool },
  'zend.multibyte': { default: '0', access: INI_PERDIR, isUnsupported: parseIniBool },
});

export function isHeaderText(value: string): boolean {
  return !/[\0\r\n]/.test(value);
}
