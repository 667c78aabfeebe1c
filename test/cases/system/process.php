<?php
foreach (['192.0.2.1', '1.2.3', '01.2.3.4', '::', '::1', '2001:db8:0:0:1:0:0:1', '1:0:2:3:4:5:6:7', '1:0:0:2:0:0:0:3', '::ffff:192.0.2.1', '::192.0.2.1', '1:::2'] as $address) {
    echo json_encode([ip2long($address), ($bytes = inet_pton($address)) ? [bin2hex($bytes), inet_ntop($bytes)] : false]), "\n";
}
echo json_encode([long2ip(-1), long2ip(3221225985), inet_ntop('abc'), getservbyport(80, 'none'), count(sys_getloadavg()), array_keys(getrusage())]), "\n";
var_dump(getmyinode() === fileinode(__FILE__), getlastmod() === filemtime(__FILE__), getmyuid() === fileowner(__FILE__));

$html = '<META NAME="a.b c" CONTENT="x"><meta content=y name=K><meta name=\'e\'><meta http-equiv="z" content="1"></head><meta name=late content=r>';
echo json_encode([get_meta_tags("data:,$html"), md5_file('data:,abc'), sha1_file('data:,abc'), hash_file('crc32b', 'data:,abc'), hash_hmac_file('md5', 'data:,abc', 'key')]), "\n";

ini_set('error_log', $log = tempnam(sys_get_temp_dir(), 'log'));
ini_set('log_errors', '1');
date_default_timezone_set('Asia/Tokyo');
echo $undefined;
error_log('by hand');
echo preg_replace('/\d\d-\w+-\d+ [\d:]+/', 'WHEN', file_get_contents($log));
unlink($log);
