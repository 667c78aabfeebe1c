// PHP's usual settings that scripts read, and that change nothing on the command line.
import { deprecatedInFunction } from '../../../runtime/diagnostics.ts';
import { declareIni, type IniSetting, parseIniBool } from '../../../runtime/ini.ts';
import { request } from '../../../runtime/request.ts';

function headerText(initial: string): IniSetting {
  return { default: initial, onChange: (value) => !value.includes('\0') && !/[\r\n]/.test(value) };
}

const FIXED = {
  allow_url_fopen: '1', allow_url_include: '0', auto_globals_jit: '1', disable_functions: '', enable_dl: '1',
  enable_post_data_reading: '1', expose_php: '1', file_uploads: '1', max_file_uploads: '20', max_input_time: '-1',
  output_buffering: '0', output_handler: null, post_max_size: '8M', realpath_cache_size: '4096K', realpath_cache_ttl: '120',
  register_argc_argv: '0', request_order: null, short_open_tag: '1', sys_temp_dir: null, upload_max_filesize: '2M',
  upload_tmp_dir: null, variables_order: 'EGPCS', 'zend.multibyte': '0',
};

declareIni(Object.fromEntries(Object.entries(FIXED).map(([name, value]) => [name, { default: value, changeable: false }])));

declareIni({
  default_charset: headerText('UTF-8'), default_mimetype: headerText('text/html'), default_socket_timeout: '60', display_startup_errors: '1',
  docref_ext: '', docref_root: '', from: null, ignore_repeated_source: '0',
  ignore_user_abort: '0', implicit_flush: '1', input_encoding: null, internal_encoding: null, max_execution_time: '0',
  output_encoding: null, user_agent: null,
  report_memleaks: {
    default: '1',
    onChange(value): boolean {
      if (!parseIniBool(value) && request.profile.announcesPhp9Errors) deprecatedInFunction("Directive 'report_memleaks' is deprecated");
      return true;
    },
  },
  // dtor does not confine files, so it refuses to seem to.
  open_basedir: { default: null, onChange: (value) => value === '' },
});
